import labsite.core.fields
from django.db import migrations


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
    ]
