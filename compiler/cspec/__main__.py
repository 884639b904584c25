from cspec.cli import main

main()
