from mcpen.cli import main

main()
