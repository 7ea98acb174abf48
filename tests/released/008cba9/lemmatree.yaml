format: 1
files: [a.c]
define: [UNUSED=1]
provers: [z3]
timeout: 2
options: [-warn-unsigned-overflow]
