"""Sizes of the form a + b·x: a CMC, a permissible error, a certificate’s U or a component (docs/sizes.md)."""
