"""Any pymoo algorithm on one of our problems, judged against the proven frontier."""

from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize

import frontier
from frontier.algorithms import PymooAdapter
from frontier.problems import FlowShop

shop = FlowShop.generate(seed=1, demand="4,3,3,2")
adapter = PymooAdapter(shop)
outcome = minimize(adapter, SMSEMOA(pop_size=40, **adapter.operators()), ("n_gen", 30), seed=1)
print(frontier.measure(adapter.result(outcome), frontier.solve(shop)))
