from mixcrush.cli.main import main

main()
