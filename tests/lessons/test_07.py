import qswitch_edu as qs
from qswitch_edu import theory
from qswitch_edu.scenarios import five_users


def mma(memory):
    return theory.optimal_mma(five_users(memory)).age


def test_mma_leads_at_six_registers_until_a_link_goes_bad():
    assert mma(6) < qs.estimate(five_users(6), qs.smw, seed=1).mean


def test_with_a_bad_link_smws_lead_comes_mostly_from_the_triples():
    bad = five_users(6).replace(p=[0.1, 0.9, 0.93, 0.87, 0.95])
    a, b = qs.sweep([bad], [qs.mma, qs.smw], 0.03, seed=1).estimates[0]
    lead = a.per_request - b.per_request
    assert lead[bad.size == 3].sum() > lead.sum() / 2 > 0
