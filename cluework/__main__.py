from cluework.cli import main

main()
