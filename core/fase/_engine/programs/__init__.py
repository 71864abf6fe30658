"""FaSE in compiled code for dictionaries with structure, and for their unions.

Such a dictionary's transforms and columns of C are short lists of steps, such as a matrix product or a sum of
shifted tables. Python writes these lists once, as a *program*, and one kernel runs any program. So a new
dictionary, window or union compiles nothing.

Read `steps`, `writer` and `member`; then one member, such as `edges`; then `program`, `loop` and `solver`.
"""
