from django.db import models


class StoredFile(models.Model):
    """Bytes stored once under their SHA-256. They are in the database, so a record and its file commit together."""

    frozen_when = "TRUE"

    sha256 = models.CharField(max_length=64, primary_key=True)
    size = models.PositiveBigIntegerField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256
