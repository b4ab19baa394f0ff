import threading

from fbcompile import verify
from fbcompile.proof import parameters
from fbcompile.proof.budget import Budget
from tests.generate import design_of, family, graph_of


def chain_of_parameters(count, members="H{}", procedure=None):
    families = {
        f"F{k}": family(members.format(k, k), procedure, to={f"F{k + 1}": f"r{k}"})
        for k in range(count)
    }
    names = dict.fromkeys(f"r{k}" for k in range(count))
    return design_of(parameters=names, **families, **{f"F{count}": family("Z")})


def spin():
    while True:
        pass


def test_work_that_counts_no_steps_is_stopped_in_any_thread():
    answers = []
    worker = threading.Thread(target=lambda: answers.append(Budget(0.01).run(spin)), daemon=True)
    worker.start()
    worker.join(30)
    assert answers == [None]


def test_the_earlier_of_two_limits_stops_it_and_finished_work_leaves_no_timer():
    threads = threading.active_count()
    assert Budget(0.01).run(lambda: [Budget(100).run(spin)]) is None
    assert Budget(100).run(lambda: [Budget(0.01).run(spin)]) == [None]
    assert Budget(float("inf")).run(lambda: 3) == 3
    assert threading.active_count() == threads


def test_one_long_step_of_algebra_obeys_the_budget():
    pair = family("A B", "holm", gamma="((1 + g)/2)**150", to={"G": 1})
    design = design_of(parameters={"g": None}, F=pair, G=family("Z"))
    assert verify(design, budget=0.01).equivalent is None


def test_edges_off_every_cycle_need_no_exceptions():
    for design in (chain_of_parameters(20), chain_of_parameters(6, "A{} B{}", "holm")):
        verdict = verify(design, budget=30)
        assert verdict
        assert (verdict.except_at, verdict.not_examined) == ((), ())


def test_values_that_time_did_not_allow_for_are_not_called_exceptions():
    graph = graph_of("1 0", "0 r", "s 0")
    spent = Budget(1)
    spent.deadline -= 1  # A tiny budget would last until the clock's next tick, on Windows.
    assert parameters.boundaries([graph], {}, lambda _: False, spent) is None


def test_an_equation_that_cannot_be_solved_is_said_to_be_unexamined():
    design = design_of(parameters={"r": None, "s": None}, F=family("A B", "holm", gamma="r*s"))
    verdict = verify(design)
    assert (verdict.equivalent, verdict.except_at, verdict.not_examined) == (
        True,
        (),
        ("1−r·s = 0",),
    )
    assert "were not examined" in verdict.summary
