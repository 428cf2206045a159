import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import labsite.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="procedure",
            name="translations",
            field=labsite.core.fields.OrderedJSONField(
                blank=True, default=dict, verbose_name="title and method in other languages"
            ),
        ),
        migrations.AddField(
            model_name="rangestatement",
            name="raised_to_cmc",
            field=models.BooleanField(default=False, verbose_name="raised to the CMC"),
        ),
        migrations.AddField(
            model_name="retraction",
            name="is_recomputation",
            field=models.BooleanField(default=False, verbose_name="only recomputed"),
        ),
        migrations.AddField(
            model_name="section",
            name="measurand",
            field=models.CharField(
                blank=True, help_text="Such as Length or DC voltage.", max_length=100, verbose_name="measurand"
            ),
        ),
        migrations.AddField(
            model_name="standarduse",
            name="assessments",
            field=labsite.core.fields.OrderedJSONField(
                default=list, editable=False, verbose_name="confirmed values taken"
            ),
        ),
        migrations.AlterField(
            model_name="section",
            name="states",
            field=models.CharField(
                blank=True,
                choices=[
                    ("error", "Error (indication − reference)"),
                    ("correction", "Correction (reference − indication)"),
                    ("value", "Measured value"),
                ],
                default="error",
                max_length=20,
                verbose_name="the table gives",
            ),
        ),
        migrations.CreateModel(
            name="Confirmation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("key", models.CharField(db_index=True, max_length=64)),
                ("query", models.TextField(verbose_name="query")),
                ("reason", models.TextField(verbose_name="reason")),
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="confirmations",
                        to="instruments.calibration",
                    ),
                ),
            ],
            options={
                "verbose_name": "confirmed figure",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Flag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("harmless", "Harmless"),
                            ("accepted", "Accepted"),
                            ("open", "In doubt"),
                            ("confirmed", "Found wrong"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "calibration",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="flag",
                        to="instruments.calibration",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="flags", to="instruments.instrument"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LongerValidity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("performed_on", models.DateField(verbose_name="date of calibration")),
                ("until", models.DateField(verbose_name="due")),
                ("cause", models.TextField(verbose_name="what needed a manager")),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                ("at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="when")),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="longer_validities",
                        to="instruments.calibration",
                        verbose_name="calibration",
                    ),
                ),
            ],
            options={
                "verbose_name": "longer validity",
                "ordering": ["id"],
            },
        ),
    ]
