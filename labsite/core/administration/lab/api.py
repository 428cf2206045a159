from rest_framework import mixins

from labsite.core.administration.lab.services import save_lab_settings
from labsite.core.api.records import RecordSerializer, ServiceWrites
from labsite.core.lab.models import LabSettings
from labsite.core.roles import ADMINISTRATORS


class LabSerializer(RecordSerializer):
    class Meta:
        model = LabSettings
        exclude = ["id"]


class LabViewSet(ServiceWrites, mixins.RetrieveModelMixin, mixins.UpdateModelMixin):
    serializer_class = LabSerializer
    write_roles = ADMINISTRATORS
    service = staticmethod(save_lab_settings)

    def get_object(self) -> LabSettings:
        return LabSettings.load()
