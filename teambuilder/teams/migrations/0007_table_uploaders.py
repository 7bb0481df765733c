from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery


def name_uploaders(apps: Any, schema_editor: Any) -> None:
    """The owner of a table's first build uploaded it; later builds are copies."""
    builds = apps.get_model("teams", "Build").objects.filter(table=OuterRef("pk")).order_by("created_at")
    tables = apps.get_model("teams", "CandidateTable").objects.using(schema_editor.connection.alias)
    tables.update(uploaded_by=Subquery(builds.values("owner")[:1]))


class Migration(migrations.Migration):
    dependencies = [("teams", "0006_row_links")]

    operations = [migrations.RunPython(name_uploaders, migrations.RunPython.noop)]
