from instruments.importing.history import HistoryImporter
from instruments.importing.register import RegisterImporter
from instruments.importing.specification import SpecificationImporter
from labsite.core.imports.api import import_route
from labsite.core.imports.views import import_page

urlpatterns = [import_page(RegisterImporter), import_page(HistoryImporter), import_page(SpecificationImporter)]
api_urlpatterns = [import_route(RegisterImporter), import_route(HistoryImporter), import_route(SpecificationImporter)]
