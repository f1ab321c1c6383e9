"""Print the requirements of pyproject.toml, each pinned to the lowest version that it allows."""

import sys
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # pytest brings it

project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for_users = [*project["dependencies"], *extras["plot"], *extras["cluster"]]
if unbounded := [requirement for requirement in for_users if ">=" not in requirement]:
    sys.exit(f"pyproject.toml gives no lower bound for {', '.join(unbounded)}")
for requirement in sorted({*for_users, *extras["test"]}):
    print(requirement.replace(">=", "=="))
