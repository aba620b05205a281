from asr_factory.cli.main import main

main()
