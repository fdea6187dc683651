* A month's plan for a made-up brewery, in the units that each department uses:
* beer in litres, malt in tonnes, hops in grams, water in megalitres, heat in
* megajoules, gas in gigawatt hours and money in euros. Maximise the margin.
NAME          brewery
OBJSENSE
    MAX
ROWS
 N  margin_eur
 L  malt_t
 L  hops_g
 L  water_Ml
 L  heat_MJ
 L  tank_hl_days
 L  labour_h
 L  co2_kt
 L  stout_batch_l
 G  contract_l
COLUMNS
    lager_l      margin_eur    0.92      malt_t        0.00017
    lager_l      hops_g        1.4       water_Ml      0.0000042
    lager_l      heat_MJ       1.15      tank_hl_days  0.28
    lager_l      labour_h      0.0031    contract_l    1
    pale_ale_l   margin_eur    1.31      malt_t        0.00021
    pale_ale_l   hops_g        7.5       water_Ml      0.0000048
    pale_ale_l   heat_MJ       1.32      tank_hl_days  0.16
    pale_ale_l   labour_h      0.0048    contract_l    1
    stout_l      margin_eur    1.58      malt_t        0.00029
    stout_l      hops_g        3.2       water_Ml      0.0000051
    stout_l      heat_MJ       1.58      tank_hl_days  0.21
    stout_l      labour_h      0.0056    stout_batch_l 1
    buy_malt_t   margin_eur    -640      malt_t        -1
    buy_hops_kg  margin_eur    -24       hops_g        -1000
    gas_GWh      margin_eur    -78000    heat_MJ       -3.1e6
    gas_GWh      co2_kt        0.2
    overtime_h   margin_eur    -46       labour_h      -1
    MARKER       'MARKER'      'INTORG'
    rent_tanks   margin_eur    -2900     tank_hl_days  -6000
    stout_runs   margin_eur    -850      stout_batch_l -12000
    stout_runs   labour_h      9
    MARKER       'MARKER'      'INTEND'
RHS
    rhs          malt_t        22        hops_g        350000
    rhs          water_Ml      1.9       heat_MJ       60000
    rhs          tank_hl_days  64000     labour_h      1440
    rhs          co2_kt        0.029     contract_l    240000
BOUNDS
 UP bound        lager_l       260000
 UP bound        pale_ale_l    140000
 UP bound        buy_malt_t    75
 UP bound        overtime_h    320
 UP bound        rent_tanks    4
 UP bound        stout_runs    6
ENDATA
