! Quadrature nodes and weights, made by exactquad.

module kronrod_rule
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  private
  integer, parameter :: wp = real64

! weight: legendre
! formula: w(x) = 1
! interval: [-1, 1]
! kind: kronrod
! extends: 1
! n: 3
! degree: 5
! type: f64
! accuracy: proved
! request: exactquad rule legendre --kind kronrod -n 3 --type f64

  real(wp), parameter, public :: kronrod_nodes(3) = &
    [real(wp) :: &
    -7.7459666924148340e-1_wp, &
    0.0_wp, &
    7.7459666924148340e-1_wp &
    ]

  real(wp), parameter, public :: kronrod_weights(3) = &
    [real(wp) :: &
    5.5555555555555558e-1_wp, &
    8.8888888888888884e-1_wp, &
    5.5555555555555558e-1_wp &
    ]

  real(wp), parameter, public :: kronrod_embedded_weights(3) = &
    [real(wp) :: &
    0.0_wp, &
    2.0000000000000000e0_wp, &
    0.0_wp &
    ]

end module kronrod_rule
