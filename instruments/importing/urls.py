from instruments.importing.register import RegisterImporter
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page

urlpatterns = [import_page(RegisterImporter)]
api_urlpatterns = [import_route(RegisterImporter)]
