import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0002_doubts_and_checks"),
        ("certificates", "0001_initial"),
        ("instruments", "0002_doubts_and_checks"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="nonconformity",
            name="cause",
            field=models.TextField(
                blank=True,
                default="",
                help_text="Why it happened, and whether the same can happen elsewhere.",
                max_length=5000,
                verbose_name="cause",
            ),
        ),
        migrations.AddField(
            model_name="nonconformity",
            name="complainant",
            field=models.CharField(
                blank=True,
                default="",
                help_text="For a complaint: who, and when.",
                max_length=300,
                verbose_name="who complained",
            ),
        ),
        migrations.AddField(
            model_name="nonconformity",
            name="reply",
            field=models.TextField(
                blank=True,
                default="",
                help_text="What the complainant was told of the outcome, how and when.",
                max_length=5000,
                verbose_name="reply to the complaint",
            ),
        ),
        migrations.AddField(
            model_name="nonconformity",
            name="since",
            field=models.DateField(
                blank=True,
                help_text="Empty: for a standard, from its last calibration; for a failed comparison, from the last one that passed; otherwise all work.",
                null=True,
                verbose_name="holds work done from",
            ),
        ),
        migrations.AddField(
            model_name="nonconformity",
            name="source",
            field=models.CharField(
                blank=True,
                choices=[
                    ("own_work", "Found in our own work"),
                    ("standard", "A standard proved wrong"),
                    ("comparison", "A comparison failed"),
                    ("complaint", "A complaint"),
                    ("audit", "An audit or assessment"),
                ],
                default="",
                max_length=20,
                verbose_name="how it came to light",
            ),
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("key", models.CharField(db_index=True, max_length=100)),
                ("doubt", models.TextField(verbose_name="doubt")),
                ("everywhere", models.BooleanField(verbose_name="for all results that it reaches")),
                ("reason", models.TextField(max_length=2000, verbose_name="reason")),
                ("at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="when")),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="by",
                    ),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.calibration",
                        verbose_name="calibration",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.instrument",
                        verbose_name="instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "accepted doubt",
                "verbose_name_plural": "accepted doubts",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="CorrectiveAction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("text", models.TextField(max_length=2000, verbose_name="what will be done")),
                ("due_on", models.DateField(verbose_name="due")),
                ("done_on", models.DateField(editable=False, null=True, verbose_name="done on")),
                (
                    "outcome",
                    models.TextField(blank=True, editable=False, max_length=2000, verbose_name="what was done"),
                ),
                ("worked", models.BooleanField(editable=False, null=True, verbose_name="it worked")),
                (
                    "evidence",
                    models.TextField(blank=True, editable=False, max_length=2000, verbose_name="how this was checked"),
                ),
                ("checked_on", models.DateField(editable=False, null=True, verbose_name="checked on")),
                (
                    "checked_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="checked by",
                    ),
                ),
                (
                    "nonconformity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="actions",
                        to="certificates.nonconformity",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="who will do it",
                    ),
                ),
            ],
            options={
                "verbose_name": "corrective action",
                "verbose_name_plural": "corrective actions",
                "ordering": ["due_on", "id"],
            },
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="when")),
                (
                    "calibration",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.calibration",
                        verbose_name="calibration",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="budgets.capability",
                        verbose_name="line",
                    ),
                ),
                (
                    "nonconformity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holds",
                        to="certificates.nonconformity",
                    ),
                ),
                (
                    "procedure",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.procedure",
                        verbose_name="procedure",
                    ),
                ),
                (
                    "standard",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="instruments.instrument",
                        verbose_name="standard",
                    ),
                ),
            ],
            options={
                "verbose_name": "held record",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Recomputed",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("premise", models.CharField(max_length=150)),
                ("effect", models.PositiveSmallIntegerField()),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="instruments.calibration"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("calibration", "premise"), name="one_effect_per_premise")
                ],
            },
        ),
    ]
