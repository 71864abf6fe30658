"""The metadata that many formats embed: EXIF, XMP, IPTC and Photoshop's resources.

Each `clean_…` function returns its input without previews and what a fill makes untrue, and appends a
`Dropped` for everything that it removes. Damaged metadata is dropped too, and never raises.
"""
