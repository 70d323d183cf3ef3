<xml>
<Geometry type="TensorNurbs2">
<Basis type="TensorNurbsBasis2">
<Basis type="TensorBSplineBasis2">
<Basis type="BSplineBasis" index="0"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
<Basis type="BSplineBasis" index="1"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
</Basis>
<weights>1 2 1 2</weights>
</Basis>
<coefs geoDim="3">0 0 0 1 0 0 0 2 0 1 2 0</coefs>
</Geometry>
</xml>
