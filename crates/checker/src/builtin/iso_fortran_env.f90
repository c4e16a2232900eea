! What the checker needs to know of the intrinsic module: its kinds, and which names it has.
module iso_fortran_env
  integer, parameter :: int8 = selected_int_kind(2), int16 = selected_int_kind(4)
  integer, parameter :: int32 = selected_int_kind(9), int64 = selected_int_kind(18)
  integer, parameter :: real32 = selected_real_kind(6), real64 = selected_real_kind(15)
  integer, parameter :: real128 = selected_real_kind(33)
  integer :: real16, logical8, logical16, logical32, logical64, atomic_int_kind, atomic_logical_kind
  integer :: input_unit, output_unit, error_unit, iostat_end, iostat_eor, iostat_inquire_internal_unit
  integer :: character_storage_size, file_storage_size, numeric_storage_size
  integer :: current_team, initial_team, parent_team, stat_failed_image, stat_stopped_image
  integer :: stat_locked, stat_locked_other_image, stat_unlocked, stat_unlocked_failed_image
  integer :: character_kinds(:), integer_kinds(:), logical_kinds(:), real_kinds(:)
  type event_type; end type
  type lock_type; end type
  type notify_type; end type
  type team_type; end type
  intrinsic :: compiler_options, compiler_version
end module
