! Looks up the name that follows an input value.
module unit_names
  use tables
  implicit none

  ! In place of an index of `names`: no value of this item has had a name yet.
  integer, parameter :: name_required = 0
  integer, parameter :: name_optional = -1

contains

  ! The index of a word in `names`, or 0.
  pure integer function find_name(family, word)
    integer, intent(in) :: family
    character(*), intent(in) :: word

    do find_name = families(family), families(family + 1) - 1
      if (names(find_name)%length /= len(word)) cycle
      if (ior(iachar(names(find_name)%spelling(1:1)), 32) /= ior(iachar(word(1:1)), 32)) cycle
      if (names(find_name)%spelling(:len(word)) == word) return
      if (names(find_name)%is_case_sensitive) cycle
      if (same_letters(names(find_name)%spelling(:len(word)), word)) return
    end do
    find_name = 0
  end function find_name

  pure logical function is_accepted(name)
    integer, intent(in) :: name

    is_accepted = name > 0
    if (is_accepted) is_accepted = names(name)%action /= refuses
  end function is_accepted

  ! Fails, since `io%word` is not a name of the family. Family 0 is that of unitless items.
  pure subroutine refuse_word(io, item, family)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item
    integer, intent(in) :: family
    integer :: i

    call fail(io, unit_error, item)
    if (io%word%length == 0) then
      call append(io%message, ': found no unit name')
      ! The value of a namelist has not been parsed, and may be `90s`.
      if (io%in_group) then
        call append(io%message, ' after ')
        call append_quoted(io%message, io%value%chars(:io%value%length), '"')
      end if
    else
      call append(io%message, ': found the unit name ')
      call append_quoted(io%message, io%word%chars(:io%word%length), '"')
    end if
    call append(io%message, '; accepted:')
    if (family == 0) then
      call append(io%message, ' UNITLESS')
      return
    end if
    do i = families(family), families(family + 1) - 1
      if (.not. is_accepted(i)) cycle
      call append(io%message, ' ')
      call append(io%message, names(i)%spelling(:names(i)%length))
    end do
  end subroutine refuse_word

end module unit_names
