//! The named choices of cubature.

use super::options::named_choices;

named_choices!(
    /// A region in two or three dimensions.
    Region, "region", {
    /// The unit triangle, of area 1/2.
    Triangle = "triangle",
    /// The unit tetrahedron, of volume 1/6.
    Tetrahedron = "tetrahedron",
    /// [-1, 1]².
    Square = "square",
    /// [-1, 1]³.
    Cube = "cube",
    /// The unit triangle times [0, 1].
    Prism = "prism",
    /// The base [-1, 1]² at z = 0, and the apex (0, 0, 1).
    Pyramid = "pyramid",
    /// The surface of the unit ball in three dimensions.
    Sphere = "sphere",
});

named_choices!(
    /// How a cubature rule is constructed.
    CubatureKind, "kind", {
    /// Fully symmetric, with few points: on the triangle, the tetrahedron and the sphere.
    Symmetric = "symmetric",
    /// A product of Gauss rules, for every region and degree.
    Product = "product",
});
