"""Whether the sizes of the paper's experiment are δ-correct in other settings too."""

from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Space
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.figure_one import figure_curve
from acb_core.paper.pictures import delta_line, share_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import APPENDIX, Finding, Lab, Statement, points_in
from acb_core.paper.verdicts import Check, together, within
from acb_core.plots import palette
from acb_core.plots.lines import Pane
from acb_core.problems.parameters import DIM
from acb_core.sizes import appendix

DELTA, EXAMPLE_DIM = 0.01, 100


def correct(lab: Lab) -> Statement:
    dims = (EXAMPLE_DIM, 1000) if lab.quick else (10, 30, EXAMPLE_DIM, 200, 300, 1000)
    runs = lab.runs(400, 3000)
    curve, published = (
        lab.along(DIM, dims, APPENDIX, runs, delta=DELTA),
        figure_curve(lab, APPENDIX),
    )

    def judge(results: Results) -> Finding:
        found, own = curve.measured(results), published.measured(results).values()
        wrong = {dim: summary.errors - summary.unfinished for dim, summary in found.items()}
        # Without our cap, a run that it stopped could have ended either way.
        intervals = [
            (binomial_interval(wrong[d], runs)[0], found[d].error_interval[1]) for d in dims
        ]
        problem, usual = curve.points[EXAMPLE_DIM].setting.problem, paper_problem()
        printed, squared = (
            misplaces(Space.of(problem, 1, runs, lab.rng()), appendix.adc_plan(problem.task, power))
            for power in (1, 2)
        )
        before, after = (appendix.adc_plan(usual.task, power).arm_pulls for power in (1, 2))
        low, high = binomial_interval(wrong[EXAMPLE_DIM], runs)
        others = "; ".join(f"{n:,} at d = {d:,}" for d, n in wrong.items() if d != EXAMPLE_DIM)
        stopped = [f"{s.unfinished:,} runs at d = {d:,}" for d, s in found.items() if s.unfinished]
        line = share_line("Wrong runs", wrong, runs, palette.method_colour(APPENDIX))
        pane = Pane.of_shares("share of runs", [delta_line(dims, DELTA), line])
        return Finding(
            [Check(together(within(interval, 0, DELTA) for interval in intervals))],
            f"At δ = {DELTA:.0%}, {wrong[EXAMPLE_DIM] / runs:.1%} of runs are wrong at d = "
            f"{EXAMPLE_DIM}, but {wrong[1000] / runs:.1%} at the paper's own d = 1,000.",
            f"At d = {EXAMPLE_DIM} and δ = {DELTA:g}, {wrong[EXAMPLE_DIM]:,} of {runs:,} runs were "
            f"wrong ({low:.1%} to {high:.1%}). In the other dimensions, the number of wrong runs "
            f"was {others}. Our cap stopped {'; '.join(stopped) or 'no run'}.\n"
            f"We also ran ADC by itself at d = {EXAMPLE_DIM}. It was wrong in {printed.sum():,} "
            f"runs with 16β as printed, and in {squared.sum():,} runs with 16β².\n"
            "In the paper's own experiment, at d = 1,000 and δ = 0.1, "
            f"{sum(s.errors - s.unfinished for s in own):,} of {sum(s.trials for s in own):,} runs "
            f"were wrong. There, at K = {usual.n_groups}, 16β² would raise I from {before} to "
            f"{after}.",
            lab.picture(curve, "Wrong runs with the sizes of Appendix A", pane),
        )

    return Statement(
        name="Appendix A",
        claim="ACB with appendix sizes, as in the experiment, is δ-correct under Gaussian noise.",
        formula=r"I=\frac{\sigma^2}{\Delta^2}\max\left(16\beta,\ 4\sqrt{2K/N}\,\alpha\right)",
        conditions="I is the number of pulls per arm in ACB's second phase, ADC. β is the upper "
        "quantile of a standard normal at the level δ/(4K(N−K)). α is the same quantile of the "
        "inner product of two standard normal vectors in ℝᵈ.",
        check="As d varies, we compare the interval of the share of wrong runs with δ. Our code "
        "caps the number of candidates and the paper does not, so a run that our cap stops does "
        "not count against the paper.",
        reading="The cause is the term 16β, where a Gaussian tail needs 16β². In the paper's "
        "experiment, the term with α is larger than 16β, and keeps the error rate under δ. That "
        "term is smaller than 16β², so the correction would cost pulls there too. The theorems use "
        "other sizes and are not affected. We had only the text, and not the authors' code.",
        judge=judge,
        points=[curve.points[EXAMPLE_DIM], *points_in(curve, published)],
    )


STATEMENTS = {"A": correct}
