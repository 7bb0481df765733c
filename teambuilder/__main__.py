from teambuilder.cli import main

main()
