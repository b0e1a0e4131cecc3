"""Rate a mesh for its whole duty: a steady load or a spectrum, with any peak; or a stall."""

from gearopt.arrays import Floats
from gearopt.rating.method import Method
from gearopt.rating.peak import rate_stall, with_peak
from gearopt.rating.result import Rating
from gearopt.rating.service import Service
from gearopt.rating.spectrum import rate_spectrum


def rate_duty(method: Method, torque_nm: Floats, speed_rpm: Floats, service: Service) -> Rating:
    """Return the rating of a mesh whose first member has this torque and speed under the stated load."""
    if service.stalled:
        return rate_stall(method, torque_nm, speed_rpm, service)
    if service.spectrum:
        running = rate_spectrum(method, torque_nm, speed_rpm, service)
    else:
        running = method.steady(torque_nm, speed_rpm, service)
    return with_peak(running, method, torque_nm, speed_rpm, service) if service.peak_factor else running
