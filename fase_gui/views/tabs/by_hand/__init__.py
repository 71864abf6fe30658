"""The By hand tab: the method on 32 samples, with every number in sight."""
