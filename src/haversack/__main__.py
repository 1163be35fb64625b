from haversack.cli import main

main()
