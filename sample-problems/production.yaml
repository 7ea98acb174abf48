# A joinery's most profitable week, in euros.
# The solver takes the capacities and the margins at run time:
#   lemmatree run production.yaml --b=400,300,110 --c=45,110,70
name: production
sense: maximize
variables: [chairs, tables, shelves]
c: [45, 120, 60]
constant: -1500        # rent

A:
  - [2, 5, 3]          # hours of carpentry
  - [1, 6, 4]          # boards of oak
  - [1, 1.5, 0.5]      # hours of finishing
b: [400, 360, 120]

A_eq: [[1, -4, 0]]     # four chairs go with each table
b_eq: [0]

lower: [0, 0, 10]      # ten shelves are already ordered
runtime: [b, c]
