a

node id off
element id given
part
1
box
coordinates
9
1
3
1
3
1
3
1
3
2
2
2
5
5
2
2
5
5
3.5
3
3
3
3
7
7
7
7
5
tetra4
12
0
1
2
3
4
5
6
7
8
9
10
11
1 2 4 9
1 4 3 9
8 6 5 9
8 5 7 9
2 6 8 9
2 8 4 9
1 5 6 9
1 6 2 9
1 3 7 9
1 7 5 9
8 7 3 9
8 3 4 9
