"""The Cost tab: what FaSE saves over SE, and what it spends on its tables."""
