from es_lighting.analysis.cost.drivers.statistics import Shader, shaders_in


def test_spills_are_read_so_that_a_check_for_none_can_fail():
    messages = [
        "MESA_SHADER_FRAGMENT shader: 812 inst, 2 threads, 1 loops, 90 uniforms, 61 max-temps, "
        "7:9 spills:fills, 0 sfu-stalls, 812 inst-and-stalls, 30 nops",
        "Flushing a job",
    ]
    assert shaders_in(messages) == [Shader("fragment", 812, loops=1, threads=2, spills=7)]


def test_newer_mesas_word_for_malis_instructions_is_read():
    message = (
        "MESA_SHADER_FRAGMENT shader: 80 instrs, 1.25 cycles, 2 threads, 0 loops, 3:4 spills:fills"
    )
    assert shaders_in([message]) == [Shader("fragment", 80, loops=0, threads=2, spills=3)]
