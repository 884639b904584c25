from cspec.tools.cli import main

main()
