! List-directed output of one type and kind. The emitter copies `put_rk` for each in use, integers,
! complex numbers and logicals included.
module value_output
  use list_output
  implicit none

  integer, parameter :: rk = kind(1.0)

contains

  ! The first value gets the name, if that is not empty.
  pure subroutine put_rk(io, values, name)
    type(statement), intent(inout) :: io
    real(rk), intent(in) :: values(:)
    character(*), intent(in) :: name
    integer, parameter :: batch = 256, widest_value = 128
    character(widest_value) :: written
    integer :: first, last

    ! The commonest case, at the least cost.
    if (size(values) == 1 .and. len(name) > 0 .and. has_default_modes(io)) then
      write (written, *) values(1)
      call put_named(io, written, name)
      return
    end if
    do first = 1, size(values), batch
      last = min(first + batch - 1, size(values))
      call make_room(io, widest_value*(last + 1 - first))
      write (io%record%chars(:io%record%length), *, decimal=io%decimal, round=io%round, sign=io%sign, &
        iostat=io%outcome, iomsg=io%reason) values(first:last), .true.
      call put_written(io, name(:merge(len(name), 0, first == 1)))
      if (first > 1) io%owes_name = len(name) > 0
    end do
  end subroutine put_rk

end module value_output
