"""The ruin and recreate of `optim.search`, under the rules of E-TSPMD, I-VRPD, VRP-D and TDTLP."""
