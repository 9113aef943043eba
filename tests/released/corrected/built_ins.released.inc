.subckt level1 a b p n out Avol=1meg GBW=10meg Rin=500meg
R1 a b {Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/1}
.ends
.subckt level2 a b p n out Avol=1meg GBW=10meg Rin=500meg
R1 a b {Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/1}
.ends
.subckt level3a a b p n out Avol=1meg GBW=10meg Rin=500meg phimargin=45
R1 a b {Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/(1+s*cos(phimargin*pi/180)/sin(phimargin*pi/180)**2/(2*pi*GBW))}
.ends
.subckt level3b a b p n out Avol=1meg GBW=10meg Rin=500meg phimargin=45
R1 a b {Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/(1+s*cos(phimargin*pi/180)/sin(phimargin*pi/180)**2/(2*pi*GBW))}
.ends
