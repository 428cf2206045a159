"""The calculators, in the groups and order of their index."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from instruments.analysis.tool import Tool
from instruments.analysis.tools.air import AirTool
from instruments.analysis.tools.anova import AnovaTool
from instruments.analysis.tools.channel import ChannelTool
from instruments.analysis.tools.conformity import ConformityTool
from instruments.analysis.tools.consensus import ConsensusTool
from instruments.analysis.tools.global_risk import GlobalRiskTool
from instruments.analysis.tools.indirect import IndirectTool
from instruments.analysis.tools.permissible import ClassTool, PermissibleTool
from instruments.analysis.tools.ranges import RangeTool
from instruments.analysis.tools.series import SeriesTool
from instruments.analysis.tools.single import SingleTool
from instruments.analysis.tools.transducer import PartsTool, TransducerTool
from instruments.analysis.tools.weights import WeightsTool

GROUPS: dict[StrOrPromise, list[type[Tool[Any]]]] = {
    _("Readings and ranges"): [SeriesTool, RangeTool],
    _("Groups, operators and labs"): [AnovaTool, ConsensusTool],
    _("Conformity"): [ConformityTool, GlobalRiskTool],
    _("Limits of error"): [SingleTool, IndirectTool, ChannelTool],
    _("Permissible errors"): [PermissibleTool, ClassTool, PartsTool, TransducerTool],
    _("Weights"): [WeightsTool, AirTool],
}
TOOLS = [tool for tools in GROUPS.values() for tool in tools]
