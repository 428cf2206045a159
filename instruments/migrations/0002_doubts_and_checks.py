import labsite.core.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('instruments', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='procedure',
            name='translations',
            field=labsite.core.fields.OrderedJSONField(blank=True, default=dict, verbose_name='title and method in other languages'),
        ),
        migrations.AddField(
            model_name='retraction',
            name='is_recomputation',
            field=models.BooleanField(default=False, verbose_name='only recomputed'),
        ),
        migrations.AddField(
            model_name='standarduse',
            name='assessments',
            field=labsite.core.fields.OrderedJSONField(default=list, editable=False, verbose_name='confirmed values taken'),
        ),
    ]
