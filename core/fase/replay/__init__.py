"""Records a fill, to show its picture at any iteration and the inside of any area."""

from fase.replay._detail import AreaDetail
from fase.replay._recording import Recording, record
from fase.replay._source_check import source_suffices
from fase.replay._warm_up import is_compiled, warm_up

__all__ = ["AreaDetail", "Recording", "is_compiled", "record", "source_suffices", "warm_up"]
