"""Run emodpy-hiv's training model with a folder's emod_relationships.py, in that folder.

This runs in EMOD's own environment, whose root is the first argument.
"""

import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import emod_hiv.bootstrap
from emodpy_hiv.countries import ZambiaForTraining

emod_hiv.bootstrap.setup("emod")
program, schema = Path("emod/Eradication").resolve(), "emod/schema.json"
program.chmod(0o755)

demographics = ZambiaForTraining.build_demographics()
runpy.run_path("emod_relationships.py")["set_relationships"](demographics)
demographics.to_file("demographics.json")

config = ZambiaForTraining.build_config({"schema_path": schema})
for set_implicit in demographics.implicits:
    config = set_implicit(config)
config.parameters.Demographics_Filenames = ["demographics.json"]
config.parameters.Simulation_Duration = 40 * 365
config.parameters.finalize()
report = {
    "": 1,
    "_Start_Year": 1900,
    "_End_Year": 2200,
    "_Min_Age_Years": 0,
    "_Max_Age_Years": 200,
    "_Include_HIV_Disease_Statistics": 0,
    "_Include_Other_Relationship_Statistics": 0,
    "_Individual_Properties": [],
    "_Node_IDs_Of_Interest": [],
    "_Must_Have_IP_Key_Value": "",
    "_Must_Have_Intervention": "",
}
parameters = dict(config.parameters) | {"Enable_Interventions": 0}
parameters |= {f"Report_Relationship_Start{name}": value for name, value in report.items()}
Path("config.json").write_text(json.dumps({"parameters": parameters}))
subprocess.run(
    [program, "-C", "config.json", "-I", ".", "-O", "out"],
    env=os.environ | {"LD_LIBRARY_PATH": str(Path(sys.argv[1]) / "lib")},
    check=True,
)
