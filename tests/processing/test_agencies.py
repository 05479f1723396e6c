"""Our results against those that the agencies published. `pytest -s` prints the differences."""

import numpy as np
import pytest

from smtui.formats.parsing.reading import RawFile
from smtui.formats.registry import read_file
from smtui.model.component import Record
from smtui.processing import integrate, response_spectrum, rotd
from smtui.processing.measures.record import measure_record

G = 980.665
PEER = "peer/RSN8883_14383980_13849360.AT2", "peer/RSN8883_14383980_13849090.AT2"
CSMIP = {
    "CE89146": "CE89146.V2",
    "MTWILSON": "MTWILSON.V2",
    "hayward2021_chan001": "hayward2021/chan001.v2",
    "meloland1979_CHAN01": "meloland1979/CHAN01.V2",
    "meloland1979_CHAN02": "meloland1979/CHAN02.V2",
    "tomsplace2006_CHAN001": "tomsplace2006/CHAN001.V2",
}
DIGITAL = (
    *("CE89146.V2", "ce89486SampleInput.v2", "hayward2021/chan001.v2"),
    "tomsplace2006/CHAN001.V2",
)
FILM = "MTWILSON.V2", "ce36456p_CE36456.V2", "meloland1979/CHAN01.V2", "meloland1979/CHAN02.V2"


@pytest.fixture
def read(public_data):
    def components(name, motion="A"):
        found = read_file(RawFile(name, (public_data / "records" / name).read_bytes()))
        return [each.component for each in found if each.component.motion == motion]

    return components


@pytest.fixture
def oracle(public_data):
    folder = public_data / "records" / "oracles"
    return lambda name: np.genfromtxt(folder / f"{name}.csv", None, delimiter=",", names=True)


def percent(what, errors):
    errors = 100 * np.abs(np.hstack(errors))
    print(f"\n{what}: {errors.size} values, median {np.median(errors):.3f}%, {errors.max():.3f}%")
    return errors.max()


def test_peer_psa(read, oracle):
    table, errors = oracle("peer_RSN8883"), []
    for name, column in zip(PEER, ("psa_h1_5pct_g", "psa_h2_5pct_g"), strict=True):
        (one,) = read(name)
        errors += [
            response_spectrum(one.samples, one.dt, table["period_s"]) / G / table[column] - 1
        ]
    assert percent("PEER PSA", errors) < 0.01


def test_peer_rotd50(read, oracle):
    table, ((one,), (other,)) = oracle("peer_RSN8883"), map(read, PEER)
    errors = [
        rotd(one.samples, other.samples, one.dt, table["period_s"], damping) / G / table[column] - 1
        for damping, column in ((0.05, "rotd50_5pct_g"), (0.02, "rotd50_2pct_g"))
    ]
    assert percent("PEER RotD50", errors) < 0.01


@pytest.mark.parametrize(("dampings", "limit"), [((0.05,), 0.5), ((0.02, 0.1, 0.2), 2), ((0,), 6)])
def test_csmip_sd_sv_and_sa_from_ten_steps_up(read, oracle, dampings, limit):
    errors = []
    for name, file in CSMIP.items():
        table = oracle(f"csmip_{name}")
        for channel, one in enumerate(read(f"csmip/{file}"), 1):
            own = table[(table["channel_in_file"] == channel) & (table["period_s"] >= 10 * one.dt)]
            for damping in dampings:
                rows = own[own["damping"] == damping]
                theirs = {"sd": rows["sd_cm"], "sv": rows["sv_cm_s"], "sa": G * rows["sa_g"]}
                errors += [
                    response_spectrum(one.samples, one.dt, rows["period_s"], damping, kind) / at - 1
                    for kind, at in theirs.items()
                ]
    assert percent(f"CSMIP at {dampings}", errors) < limit


def test_laquila_psa(read, oracle):
    table, errors = oracle("sigma_16840"), []
    for name in ("H1", "H2", "V"):
        (one,) = read(f"sigma/16840_{name}.cor.acc")
        for damping in (0.02, 0.05, 0.07, 0.1, 0.2, 0.3):
            # That column is of other samples: even its peak at period 0 is not this file's.
            if (name, damping) != ("H1", 0.02):
                rows = table[(table["component"] == name) & (table["damping"] == damping)]
                ours = response_spectrum(one.samples, one.dt, rows["period_s"], damping)
                errors += [ours / rows["psa_cm_s2"] - 1]
    assert percent("L'Aquila PSA", errors) < 0.25


def test_jma_intensities(read, oracle):
    table = oracle("jma_intensity")
    found = [measure_record(Record(tuple(read(name))))[0]["JMA"] for name in table["file_"]]
    assert found == table["jma_intensity"].tolist() == [5.1, 5.7, 4.6]


def integrated(read, files):
    """Ours and theirs, as V and as D, starting from the agency's first values."""
    velocities, displacements = [], []
    for file in files:
        for acc, vel, dis in zip(*(read(f"csmip/{file}", each) for each in "AVD"), strict=True):
            velocity = integrate(acc.samples, acc.dt, vel.samples[0])
            velocities.append((velocity, vel.samples))
            displacements.append((integrate(velocity, acc.dt, dis.samples[0]), dis.samples))
    return velocities, displacements


@pytest.mark.parametrize(
    ("files", "motion", "sample_limit", "peak_limit"),
    [(DIGITAL, "V", 4, 2.5), (DIGITAL, "D", 2, 2), (FILM, "V", 10, 2)],
    ids=["digital-V", "digital-D", "film-V"],
)
def test_csmip_integrals(read, files, motion, sample_limit, peak_limit):
    pairs = integrated(read, files)["VD".index(motion)]
    tops = [np.abs(theirs).max() for _, theirs in pairs]
    samples = [np.abs(a - b).max() / top for (a, b), top in zip(pairs, tops, strict=True)]
    peaks = [np.abs(ours).max() / top - 1 for (ours, _), top in zip(pairs, tops, strict=True)]
    assert percent(f"{motion}, worst sample", samples) < sample_limit
    assert percent(f"{motion}, peak", peaks) < peak_limit


def test_a_pgd_far_from_csmips_is_flagged(read):
    errors = {False: [], True: []}
    for file in (*DIGITAL, *FILM):
        for acc, dis in zip(read(f"csmip/{file}"), read(f"csmip/{file}", "D"), strict=True):
            (row,) = measure_record(Record((acc,)))
            errors["drift" in row.get("QUALITY", "")].append(row["PGD"] / dis.peak - 1)
    assert percent("PGD, not flagged", errors[False]) < 20
    assert percent("PGD, flagged", errors[True]) > 100


@pytest.mark.parametrize(
    "name",
    ["bhrc/5522-1.V1", "csmip/LA116TH.RAW", "cwb/1-EAS.dat", "renadic/copiapo1002271.v1"],
)
def test_film_and_coarse_recorders_are_not_taken_for_clipped(read, name):
    rows = measure_record(Record(tuple(read(name))))
    assert [row for row in rows if "clipped" in row.get("QUALITY", "")] == []
    assert len(rows) == 3
