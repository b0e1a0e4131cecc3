"""What the page offers to do. A task is a command, the few of its options that it needs, and an example."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from gearopt.request.lathe import LATHE_GROUPS
from gearopt.request.options import DESIGN_GROUPS, SOLVE_GROUPS
from gearopt.request.options.option import Groups, Option
from gearopt.request.speeds.options import SPEEDS_GROUPS
from gearopt.request.threads import parse_threads
from gearopt.request.train_options import ANALYSIS_GROUPS
from gearopt.request.values import as_given

# Arguments of the command line, which the tables of options lack.
_THREADS = Option("threads", parse_threads, "LIST", "Such as 1.5mm, 27tpi or M8, or a list: metric, unc, unf.")
_LATHE = Option("lathe", as_given, "FILE", "A saved lathe. The other fields override it.")
_TRAIN = Option(
    "train",
    as_given,
    "FILE|TEETH",
    "A colon is a mesh, driver first, and a comma a shared shaft; 20/30/80 is a planetary set. "
    "Or a train file, or a saved result.",
)


@dataclass(frozen=True)
class Task:
    """`example` has the fields that are shown at first, in order. `argument` is the one typed without a flag."""

    name: str
    title: str
    summary: str
    action: str
    command: str
    argument: str
    groups: Groups
    example: Mapping[str, str]
    preset: str = ""

    @cached_property
    def options(self) -> dict[str, Option]:
        return {option.name: option for group in self.groups.values() for option in group}


_TASKS = (
    Task(
        name="gearbox",
        title="A gearbox for a load",
        summary="The lightest whole gearbox: gears, shafts, bearings and housing, with a section drawing.",
        action="Design the gearbox",
        command="design",
        argument="ratio",
        groups=DESIGN_GROUPS,
        example={"ratio": "12", "power": "3 kW", "output_torque": "", "input_speed": "1450 rpm", "stages": "2"}
        | dict.fromkeys(("preset", "material", "sweep"), ""),
        preset="industrial",
    ),
    Task(
        name="teeth",
        title="Teeth for a ratio",
        summary="The smallest train that meets a ratio, from any gears or from those that you own.",
        action="Find the teeth",
        command="solve",
        argument="ratio",
        groups=SOLVE_GROUPS,
        example={"ratio": "30", "tolerance": "", "teeth": "15..120"}
        | dict.fromkeys(("stages", "exact", "closest", "inline", "stock"), ""),
    ),
    Task(
        name="speeds",
        title="Several speeds",
        summary="The smallest gearbox of several speeds for a machine tool or a vehicle, with its ray diagram.",
        action="Find the gearbox",
        command="speeds",
        argument="speeds",
        groups=SPEEDS_GROUPS,
        example={"speeds": "125..710", "steps": "6", "input_speed": "710 rpm"}
        | dict.fromkeys(("power", "ratios", "layout"), ""),
    ),
    Task(
        name="lathe",
        title="A lathe chart",
        summary="The closest change gears for each thread, from the gears that you own.",
        action="Make the chart",
        command="thread",
        argument="threads",
        groups={**LATHE_GROUPS, "Lathe": (_THREADS, *LATHE_GROUPS["Lathe"], _LATHE)},
        example={
            "threads": "M4, M6, M8, M10, 20tpi, 27tpi",
            "leadscrew": "16 tpi",
            "stock": "20, 20, 30, 35, 40, 40, 45, 50, 55, 57, 60, 65, 80",
            "module": "1",
        },
    ),
    Task(
        name="check",
        title="Check a train",
        summary="The geometry, speeds, forces and strength of a train that you already have.",
        action="Check the train",
        command="analyze",
        argument="train",
        groups={"Train": (_TRAIN,), **ANALYSIS_GROUPS},
        example={"train": "18:81, 20:90", "module": "2", "power": "1 kW", "input_speed": "900 rpm"}
        | dict.fromkeys(("material", "face_width", "housing"), ""),
    ),
)
TASKS = {task.name: task for task in _TASKS}
