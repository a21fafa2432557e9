"""The member: buckling, M_cr, lateral-torsional buckling, Annexes A and B, deflection and fire."""
