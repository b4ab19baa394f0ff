from fbcompile.cli import main

main()
