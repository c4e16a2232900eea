! The unit names, namelist groups and parsed formats of one source file. The emitter replaces `names`,
! `families`, `members` and `known_edits`; these are samples.
module tables
  use statements
  implicit none

  ! The most precise real kind, and the fastest one beyond double precision.
  integer, parameter :: extended = merge(selected_real_kind(18), kind(1d0), selected_real_kind(18) > 0)
  integer, parameter :: widest = merge(selected_real_kind(33), extended, selected_real_kind(33) > 0)

  ! What a name does to the value before it.
  integer, parameter :: refuses = 0
  integer, parameter :: keeps = 1
  integer, parameter :: multiplies = 2
  integer, parameter :: divides = 3
  ! It multiplies in the widest kind, since the item's cannot hold the constants.
  integer, parameter :: widens = 4

  ! The item gets `(value - subtract)*factor + add`, or the same with a division.
  type :: unit_name
    character(63) :: spelling
    integer :: length
    logical :: is_case_sensitive
    integer :: action
    real(widest) :: factor = 1
    logical :: has_offset = .false.
    real(widest) :: subtract = 0, add = 0
  end type unit_name

  ! A namelist group, an object or a component. What it contains follows it, up to `last`.
  type :: member
    character(63) :: name
    integer :: sort, last
    ! The values that it holds in all, and in each element.
    integer :: total = 1, each = 1
    ! With a unit: its name on output, its family on input, and the kind of its values.
    character(63) :: unit = ''
    integer :: family = 0, kind = 0
    ! The support stores the values of this array, if they are assigned to the whole of it.
    logical :: is_long = .false.
  end type member

  type(unit_name), parameter :: names(2) = [unit_name('meter', 5, .false., keeps), &
    unit_name('km', 2, .false., multiplies, 1000.0_widest)]

  ! Family `f` is `names(families(f):families(f + 1) - 1)`. The first name that matches decides.
  integer, parameter :: families(2) = [1, 3]

  type(member), parameter :: members(2) = [member('route', derived_item, 2), &
    member('length', named_item, 2, 1, 1, 'meter', 1, kind(1.0))]

  type(edit), parameter :: known_edits(3) = [edit(group_start, 1, 0, 0, -1, -1, -1, .false., 0, 0), &
    edit(data_edit, 1, 1, 4, 8, -1, 1, .false., 1, 0), edit(group_end, 1, 0, 0, -1, -1, -1, .false., 1, 0)]

end module tables
