from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="scopeline",
            name="item_kinds",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Each kind that the line covers, with ; between them, as in Calipers; Depth gauges. Any other kind is then outside the line.",
                max_length=500,
                verbose_name="items covered",
            ),
        ),
        migrations.AlterField(
            model_name="scopeline",
            name="item",
            field=models.CharField(blank=True, help_text="As published.", max_length=300, verbose_name="kind of item"),
        ),
    ]
