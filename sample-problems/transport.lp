\ Two quarries supply three building sites with gravel, in tonnes, at the least cost of haulage.
\ Supply equals demand, so every row is a hidden equality, which lemmatree finds and eliminates.
Minimize
 haulage: 4 north_bridge + 6 north_school + 9 north_harbour
        + 7 south_bridge + 3 south_school + 5 south_harbour
Subject To
 north:   north_bridge + north_school + north_harbour <= 350
 south:   south_bridge + south_school + south_harbour <= 450
 bridge:  north_bridge + south_bridge >= 200
 school:  north_school + south_school >= 280
 harbour: north_harbour + south_harbour >= 320
Bounds
 south_harbour <= 300   \ a weak ferry
End
