"""From an order list to a plan: what would today's sequence gain?"""

from pathlib import Path

import frontier

line = frontier.read(Path(__file__).with_name("orders.csv"))
result = frontier.solve(line)
today = line.current_plan()

print("today:", line.evaluate(today))
for objective, point in result.savings(today).items():
    print(f"least {objective} at no other cost:", point.values if point else "today's is best")
print("knee:", result.knee().values)
frontier.write(result, "frontier.xlsx")
