"""`doctor`'s child process: the device's probes, with the renderer's self-test among them."""

from es_lighting.analysis import self_test
from es_lighting.device import cures
from es_lighting.device.doctor import probes
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.renderer.renderer import Renderer


def _run_self_test() -> None:
    with Renderer(size=self_test.SIZE) as renderer:
        for shading in STAGES:
            error = self_test.largest_error(renderer, shading)
            detail = f"{shading}: the worst pixel is {error}/255 off the formulas"
            if error <= self_test.TOLERANCE:
                probes.report_check("self-test", "ok", detail)
            else:
                probes.report_check("self-test", "failed", f"{detail}. {cures.ANOTHER_DRIVER}")
        is_16_bit = self_test.mediump_is_coarser(renderer)
        probes.report_finding(device={"mediump_measured_16_bit": is_16_bit})


if __name__ == "__main__":
    probes.main(_run_self_test)
