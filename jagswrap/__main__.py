from jagswrap.cli import main

main()
