from reliefsim._cli import main

main()
