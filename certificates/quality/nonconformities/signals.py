from django.dispatch import Signal

# Sent inside the transaction that changes what it holds or what was decided, with `nonconformity` and `user`.
nonconformity_changed = Signal()
