"""AVIF and HEIC, which share the HEIF container (ISO/IEC 23008-12)."""
