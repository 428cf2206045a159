from django.dispatch import Signal

# Sent inside the transaction that completes it, with `calibration` and `user`.
calibration_completed = Signal()
