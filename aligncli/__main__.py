from aligncli.cli.main import main

main()
