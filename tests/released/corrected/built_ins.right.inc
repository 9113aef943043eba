.func bessel(x) {1+x+x**2*6/13+x**3*5/39+x**4*10/429+x**5*2/715+x**6*4/19305+x**7/135135}
.subckt level1 a b p n out Avol=1meg GBW=10meg Rin=500meg
R1 a p {2*Rin}
R2 a n {2*Rin}
R3 b p {2*Rin}
R4 b n {2*Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/1}
.ends
.subckt level2 a b p n out Avol=1meg GBW=10meg Rin=500meg
R1 a p {2*Rin}
R2 a n {2*Rin}
R3 b p {2*Rin}
R4 b n {2*Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/1}
.ends
.subckt level3a a b p n out Avol=1meg GBW=10meg Rin=500meg phimargin=45
R1 a p {2*Rin}
R2 a n {2*Rin}
R3 b p {2*Rin}
R4 b n {2*Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/(1+s*cos(phimargin*pi/180)/sin(phimargin*pi/180)**2/(2*pi*GBW))}
.ends
.subckt level3b a b p n out Avol=1meg GBW=10meg Rin=500meg phimargin=45
R1 a p {2*Rin}
R2 a n {2*Rin}
R3 b p {2*Rin}
R4 b n {2*Rin}
E1 out 0 a b Laplace={Avol/(1+s*Avol/(2*pi*GBW))/bessel(s*1.019*(90-phimargin)/360/GBW)}
.ends
