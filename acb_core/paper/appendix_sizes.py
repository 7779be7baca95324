"""Whether the sizes of the paper's experiment are δ-correct away from that experiment."""

from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Space
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.figure_one import curves
from acb_core.paper.pictures import delta_line, share_line, sweep
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import APPENDIX, Finding, Lab, Statement, found_along, points_in
from acb_core.paper.verdicts import Check, together, within
from acb_core.plots import palette
from acb_core.plots.lines import Pane
from acb_core.sizes import appendix

DELTA, LEADING_DIM = 0.01, 100


def correct(lab: Lab) -> Statement:
    dims = (LEADING_DIM, 1000) if lab.quick else (10, 30, LEADING_DIM, 200, 300, 1000)
    runs = lab.runs(400, 3000)
    series = lab.along("dim", dims, APPENDIX, runs, delta=DELTA)
    published = curves(lab)[APPENDIX]

    def judge(results: Results) -> Finding:
        found, own = found_along(series, results), found_along(published, results).values()
        wrong = {dim: summary.errors - summary.unfinished for dim, summary in found.items()}
        # Without our cap, a run that it stopped could have ended either way.
        intervals = [
            (binomial_interval(wrong[dim], runs)[0], summary.error_interval[1])
            for dim, summary in found.items()
        ]
        problem = series[LEADING_DIM].setting.problem
        printed, squared = (
            misplaces(Space.of(problem, 1, runs, lab.rng()), appendix.adc_plan(problem.task, power))
            for power in (1, 2)
        )
        low, high = binomial_interval(wrong[LEADING_DIM], runs)
        others = ", ".join(f"{n:,} at d = {d:,}" for d, n in wrong.items() if d != LEADING_DIM)
        stopped = ", ".join(
            f"{s.unfinished:,} at d = {d:,}" for d, s in found.items() if s.unfinished
        )
        usual = paper_problem()
        before, after = (appendix.adc_plan(usual.task, power).arm_pulls for power in (1, 2))
        lines = [
            delta_line(dims, DELTA),
            share_line("Wrong runs", wrong, runs, palette.method_colour(APPENDIX)),
        ]
        return Finding(
            [Check(together(within(interval, 0, DELTA) for interval in intervals))],
            f"at δ = {DELTA:.0%}, {wrong[LEADING_DIM] / runs:.1%} of runs are wrong at d = "
            f"{LEADING_DIM}, but {wrong[1000] / runs:.1%} at the paper's own d = 1,000",
            f"At d = {LEADING_DIM} and δ = {DELTA:g}, {wrong[LEADING_DIM]:,} of {runs:,} runs were "
            f"wrong ({low:.1%} to {high:.1%}). The other counts of wrong runs were {others}. The "
            f"counts of runs that our cap stopped were {stopped or 'all 0'}. At d = {LEADING_DIM}, "
            f"ADC by itself erred in {printed.sum():,} runs with 16β as printed, and in "
            f"{squared.sum():,} with 16β². In the paper's own experiment, at d = 1,000 and "
            f"δ = 0.1, {sum(s.errors - s.unfinished for s in own):,} of "
            f"{sum(s.trials for s in own):,} runs were wrong. There, at K = {usual.n_groups}, 16β² "
            f"would raise I from {before} to {after}.",
            sweep(
                "Wrong runs with the sizes of Appendix A",
                lab,
                series,
                "d",
                Pane.of_shares("share of runs", lines),
            ),
        )

    return Statement(
        name="Appendix A",
        claim="With the experiment's sizes, ACB is δ-correct under Gaussian noise.",
        formula=r"I=\frac{\sigma^2}{\Delta^2}\max\left(16\beta,\ 4\sqrt{2K/N}\,\alpha\right)",
        conditions="I is the pulls of each arm in ADC. β and α are the upper δ/(4K(N−K)) quantiles "
        "of a normal, and of the inner product of two normals in ℝᵈ.",
        check="The interval of the share of wrong runs is compared with δ, as d varies. Our code "
        "caps the number of candidates and the paper does not, so a run that our cap stops does "
        "not count against the paper.",
        reading="The cause is the term 16β, where a Gaussian tail asks for 16β². In the paper's "
        "experiment, the term with α is larger than 16β and keeps the errors under δ. It is "
        "smaller than 16β², so the correction would cost pulls there too. The theorems use other "
        "sizes and are not affected. We had only the text, and not the authors' code.",
        judge=judge,
        points=[series[LEADING_DIM], *points_in(series, published)],
    )


STATEMENTS = {"A": correct}
