"""The ranges and CMCs of a scope of accreditation, read as accreditation bodies publish them (ILAC P14, 4)."""
