* The cheapest 1000 kg of brass from two kinds of scrap and two pure metals.
* Copper must make 62 to 68 % of it, and lead at most 1.5 %. Firing the furnace costs 150.
NAME          ALLOY
ROWS
 N  COST
 E  MASS
 G  CU
 L  PB
COLUMNS
    TURNINGS  COST               4.1   MASS               1.0
    TURNINGS  CU                0.58   PB                0.03
    PIPES     COST               6.3   MASS               1.0
    PIPES     CU                0.91   PB               0.008
    COPPER    COST               8.4   MASS               1.0
    COPPER    CU                 1.0
    ZINC      COST               2.7   MASS               1.0
RHS
    RHS       COST            -150.0   MASS            1000.0
    RHS       CU               620.0   PB                15.0
RANGES
    RNG       CU                60.0
BOUNDS
 UP BND       TURNINGS         600.0
 UP BND       PIPES            250.0
 LO BND       COPPER            50.0
ENDATA
