"""The commands for gearboxes of several speeds that are timed."""

from benchmarks.cases import Case

_LATHE = "speeds 31.5..1400 --steps 12 --input-speed 708.75"
_MILL = "speeds 30..1500 --steps 18 --input-speed 698.148 --teeth 16.. --cluster-gap 3 --max-step-up 2.2"
_LAYSHAFT = "speeds --ratios 4,2.24,1.38,1 --layout layshaft --reverse 4.2 --tolerance 3.4%"

CASES = (
    Case("12 speeds", _LATHE, 3, 300),
    Case("18 speeds", _MILL, 5, 300),
    Case("18 speeds within 1.9 %", "speeds 35.5..670 --steps 18 --input-speed 630", 5, 300),
    Case("layshaft with reverse", _LAYSHAFT, 3, 300),
    Case("12 speeds at 4 kW", f"{_LATHE} --power 4kW", 6, 500),
    Case("layshaft with reverse at 200 N·m", f"{_LAYSHAFT} --torque 200Nm --input-speed 3000", 15, 500),
)
