/** One small file of each text format, with the edges that it holds. */
export const samples = {
  csv: [
    `# roads\nFrom,To,Weight,cost\nKöln,"B, b",1.5,2\n"B, b",c,-2,3\n`,
    "Köln-B, b=1.5 B, b-c=-2",
  ],
  tsv: ["source\ttarget\ttype\na a\tb\tDirected\nb\tc\tUndirected\n", "a a>b b-c"],
  edgelist: ["a b {'weight': 1.5, 'note': 'x, y'}\nb c {}\n", "a-b=1.5 b-c"],
  matrix: [",a,b,c\na,0,2,0\nb,0,0,1\nc,3,0,0\n", "a>b=2 b>c c>a=3"],
  graphml: [
    `<?xml version="1.0"?>
<graphml><key id="w" attr.name="Weight"><default>4</default></key><key id="l" for="node" attr.name="label"/>
<graph edgedefault="directed"><edge source="1" target="2" directed="false"><data key="w"> 2 </data></edge>
<node id="1"><data key="l">Köln</data></node>
<node id="2"><data key="l"><![CDATA[<b>]]></data>
<graph><node id="3"><data key="l">&amp;</data></node><edge source="2" target="3"/></graph></node>
</graph></graphml>`,
    "Köln-<b>=2 <b>>&=4",
  ],
  gexf: [
    `<gexf><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="cost"><default>2</default></attribute></attributes>
<nodes><node id="1" label="a"><viz:position x="1" y="2"/></node><node id="2" label="b"/><node id="3" label="c"/></nodes>
<edges><edge source="1" target="2" weight="0"/>
<edge source="2" target="3" type="mutual"><attvalues><attvalue for="0" value="5"/></attvalues></edge></edges>
</graph></gexf>`,
    "a>b=0 b-c",
  ],
  gml: [
    `Creator "x [y]" # note
graph [ node [ id 1 label "K&#246;ln" graphics [ x 1 y 2 Line [ point [ x 9 ] ] ] ] node [ id 2 label "b" ]
edge [ source 1 target 2 value -2.5e1 ] directed 1 ]`,
    "Köln>b=-25",
  ],
  pajek: [
    `% note\n*Vertices 3\n1 "a a" 0.1 0.2\n2 b\n3 "c"\n*Arcs :1 "likes"\n1 2 2.5 c Blue\n2 1 c Red\n*Edgeslist\n3 1 2\n`,
    "a a>b=2.5 b>a a c-a a c-b",
  ],
  mtx: [
    "%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 1.5D0\n3 2 2\n",
    "2-1=1.5 3-2=2",
  ],
  dot: [
    `/* note */ strict digraph "g" { rankdir=LR; edge [weight=2]
# 1 "source"
01 -> 1 -> 1.0:port:n [weight="3", color=red]; subgraph s { edge [weight=5]; "a\\"" + "b" -> c }
c -> { 01 1 } // note
01 -> 1 [weight=7]; <<i>h</i>> -> c [dir=none] }`,
    `01>1=7 1>1.0=3 a"b>c=5 c>01=2 c>1=2 h-c=2`,
  ],
  sif: ["a a\t1\tb\tc\nb\t-1\tc\nc\tinhibits\ta a\nalone\n", "a a>b a a>c b>c=-1 c>a a=-1"],
  adjlist: ["# note\n1 2 3\n2 3\n4\n", "1-2 1-3 2-3"],
  matpower: [
    `function mpc = c
mpc.bus = [ 10 1; 20 1
30, 1 ];
%{
mpc.branch = [ 1 2 3 4 ];
%}
mpc.branch = [ % from to
10 20 0 -0.5 0 0 0 0 0 0 1;
20 30 0 0.25 0 0 ...
0 0 0 0 1;
10 30 0 0 0 0 0 0 0 0 0;
];`,
    "10-20=2 20-30=4",
  ],
  json: [
    `{"directed": true, "nodes": [{"id": "a"}, {"id": 12345678901234567891}, {"id": 12345678901234567892}],
"links": [{"source": "a", "target": 12345678901234567891, "value": 2}, {"source": "a", "target": 12345678901234567892, "directed": false}]}`,
    "a>12345678901234567891=2 a-12345678901234567892",
  ],
  geojson: [
    `{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"weight": 2}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 0]]}},
{"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": [[[1, 0], [3, 3], [2, 0]]]}},
{"type": "Feature", "properties": {"name": "Köln"}, "geometry": {"type": "Point", "coordinates": [1, 0]}}]}`,
    "0 0-1 0=2 1 0-2 0",
  ],
  epanet: [
    `[TITLE]\nA town\n[PIPES]\n;id from to\nP1 R Köln 100 12 100 0 Open ; main\nP2 Köln c 200 8 100 0 Closed
P3 R c 50 8 100 0 Closed\n[JUNCTIONS]\nKöln 10 5\nc 12\n[RESERVOIRS]\nR 50\n[PUMPS]\n9 c Köln HEAD 1
[CONTROLS]\nLINK P3 OPEN AT TIME 1\n[COORDINATES]\nR 1 2\n[END]\n`,
    "R-Köln R-c c-Köln",
  ],
  tntp: [
    `<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n\n~\tInit node\tTerm node\tCapacity\t;
\t1\t2\t900\t;\n\t2\t1\t900\t;\n\t2\t3\t50;\n3 2 50 ;\n`,
    "1>2 2>1 2>3 3>2",
  ],
  metis: ["% note\n5 3 11\n7 2 4 4 1\n7 1 4 4 2\n7\n7 1 1 2 2\n7\n", "1-2=4 1-4 2-4=2"],
  dimacs: ["c note\np max 3 3\nn 1 s\nn 3 t\na 1 2 4\na 2 1 4\na 2 3 6\n", "1>2=4 2>1=4 2>3=6"],
  tgf: ["1 New York\n2 Köln\n3 c\n#\n1 2 by air\n2 3\n", "New York-Köln Köln-c"],
  gdf: [
    `nodedef>name VARCHAR,label VARCHAR\ns1,'Paris, TX'\ns2,"Köln"\ns3,O'Hare
edgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE default 2,directed BOOLEAN\ns1,s2,0.5,true\ns2,s3,,false\n`,
    "Paris, TX>Köln=0.5 Köln-O'Hare=2",
  ],
} as const;
