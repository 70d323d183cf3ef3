<?xml version="1.0"?>
<xml>
<Geometry type="TensorBSpline3" id="0">
<Basis type="TensorBSplineBasis3">
<Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis" index="2"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
</Basis>
<coefs geoDim="3">0 0 0 1 0 0 0 2 0 1 2 0 0 0 3 1 0 3 0 2 3 1 2 3</coefs>
</Geometry>
</xml>
