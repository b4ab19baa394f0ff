g <-
structure(list(hypotheses = c(H1 = 0.33333333333333331, H2 = 0.5, 
H3 = 0.16666666666666666), transitions = structure(c(0, 0.10000000000000001, 
0.14285714285714285, 0.33333333333333331, 0, 0, 0.66666666666666663, 
0.90000000000000002, 0), dim = c(3L, 3L), dimnames = list(c("H1", 
"H2", "H3"), c("H1", "H2", "H3")))), class = "initial_graph", title = "Initial graph")
