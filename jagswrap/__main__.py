from jagswrap.cli import console

console()
